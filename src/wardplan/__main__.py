from wardplan.cli.app import main

main()

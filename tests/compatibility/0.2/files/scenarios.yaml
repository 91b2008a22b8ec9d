# What-if changes to the emergency example, for: wardplan compare DEPARTMENT FILE
# Each scenario is compared with the department as it is, on the same simulated patients.
# It runs on today's rota. A department that gives none has a rota planned for it first.
format: 1
name: What if

scenarios:
  # A list gives one scenario for each value. Two lists give every combination.
  busier:
    arrivals: [+5%, +10%]

  faster lab:
    times: {lab test: -30%}              # or a new mean, such as 10 min

  evening doctor:
    staff: {doctor: +1 16:00-24:00}      # add a day, or "weekends", to change only those days

  longest stay first:
    queue: longest stay

  winter:
    patients: {major: +10%, admitted: +15%}
    times: {treatment: +10%}
    plan: [false, true]                  # true plans a new rota, and shows what coping would cost

  # `set` changes any other key of the department file:
  # lower target:
  #   set: {target: {share: 95%}}
  #   plan: true

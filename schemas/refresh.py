"""Write the copies in this folder afresh, after a change to a model: python schemas/refresh.py"""

from pathlib import Path

from wardplan.files.load import KINDS
from wardplan.files.schema import schema_text
from wardplan.files.text import write_whole

for kind in KINDS:
    write_whole(Path(__file__).with_name(f"{kind.name}.json"), schema_text(kind.name))

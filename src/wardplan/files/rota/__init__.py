"""The one reader and writer of rota tables."""

from wardplan.files.rota.read import read_rota
from wardplan.files.rota.write import rota_text, save_rota

__all__ = ["read_rota", "rota_text", "save_rota"]

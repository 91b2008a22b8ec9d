"""Ranked goals for a department on fixed shifts."""

from typing import Any

Goals = tuple[Any, ...]

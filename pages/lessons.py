"""Lessons: predict, then see. Each question is about another page, which is run in its place."""

from riskcore.ui.frame.navigation import ensure_router
from riskcore.ui.lessons.player import play

ensure_router()
play()

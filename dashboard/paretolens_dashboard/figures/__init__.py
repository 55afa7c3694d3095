"""Figures as plain records, from pure functions of a scene."""

"""Seeds the replacements, so that a failure can be repeated."""

import random

import pytest


@pytest.fixture(autouse=True)
def seeded(monkeypatch):
    chance = random.Random(15)
    monkeypatch.setattr("ediwire._anonymise.replacements.SystemRandom", lambda: chance)

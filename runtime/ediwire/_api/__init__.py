"""The parts of `api.FrontDoor` that have a subject of their own."""

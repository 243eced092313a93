"""The facts: records, stations, events, faults, distances, measures and messages."""

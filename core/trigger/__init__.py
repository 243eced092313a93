"""How far away accelerographs trigger, and which stations to visit after an earthquake."""

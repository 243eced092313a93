"""How hard was each of my sites shaken, and which do I inspect first?"""

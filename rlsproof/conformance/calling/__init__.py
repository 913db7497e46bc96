"""Calling Python code: by the released conventions, or in a way found from its own signature.

`signatures` lists the ways that the names allow, `driving` runs one, and `search` chooses.
"""

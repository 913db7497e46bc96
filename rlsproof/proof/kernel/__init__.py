"""The trusted part. Only a bug in this folder can make a false statement a theorem.

It imports nothing of rlsproof from outside itself. terms.py says what can be written, operators.py
how Python writes it, expansion.py when two terms are the same, laws.py what the symbols mean, and
rules.py how theorems are made.
"""

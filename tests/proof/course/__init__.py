"""Exercises of a graduate course on RLS and the Kalman filter, written and labelled by a model.

Each list has TRUE and FALSE, which map a name to a statement followed by its hypotheses.
"""

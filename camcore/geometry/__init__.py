"""Exact curves, line-and-arc contours, and the fitting and measuring between them.

Points and vectors are complex numbers, and every function works on whole arrays.
"""

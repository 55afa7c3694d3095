"""Enhanced Directed Search, and the plain Directed Search that is its corrector.

"The thesis" is the Cinvestav thesis that introduced the method for mixed-integer problems.
Equation and algorithm numbers are its own.
"""

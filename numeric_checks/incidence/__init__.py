"""Points at which an explicit formula, or a Python function, breaks an inequality.

Every value is an exact rational or a ball, and derivatives are carried along with the values, so this
shares no calculus with the checker and what it reports needs no second confirmation.
"""

"""Solutions of a model for concrete parameters and functions, in floating point. Nothing here proves.

| Module      | Job                                                        |
| evaluation  | the value of an expression along a solution                |
| quadrature  | nodes and weights                                          |
| balance     | right sides as inflow + rate*state, and the step they take |
| ages        | the grid of ages                                           |
| equilibria  | a steady state with the coordinates that a theorem fixes   |
| history     | initial data, and the solution so far                      |
| integration | time stepping, with an error estimate                      |
| conditions  | whether the values meet a hypothesis                       |
"""

"""LaSalle's step and bounds on solutions.

| module     | job                                                                  |
| orbit      | values and signs on a solution that may lie on the boundary          |
| roots      | what vanishes wherever a term of -V' does                            |
| rates      | what stays bounded, or away from 0, on a bounded solution            |
| deductions | the rules that lead from V' = 0 to the equilibrium                   |
| bounds     | forward invariant regions and bounded populations                    |
"""

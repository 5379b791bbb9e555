"""The rules for claims about one equilibrium. Each proof is checked in an algebra of its own.

| module        | job                                                            |
| premises      | what a proof may use; signs of derivatives from inequalities   |
| existence     | the equilibrium exists                                         |
| crossings     | the intermediate value theorem                                 |
| linearisation | the characteristic matrix                                      |
| spectrum      | the characteristic function, and a root with Re z > 0          |
| stability     | no root has Re z >= 0                                          |
"""

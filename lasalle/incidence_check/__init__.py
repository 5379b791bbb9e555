"""McCluskey's hypotheses (H1) to (H7.2) for a given incidence function. See docs/incidence.md.

| module       | job                                                             |
| reading      | text, SymPy or a Python function to a `Problem`                 |
| hypotheses   | what each hypothesis says, and what would violate it            |
| oracle       | claims-only theorems, through the search and the checker        |
| generalising | long constants in exponents, as parameters                      |
| limits       | trusted: leading terms at the axes                              |
| regularity   | trusted: (H1), and the slope f_2(S, 0)                          |
| proofs       | (H2) to (H7.2), from the signs of slopes                        |
| witnesses    | sampling, and confirmed failures                                |
| conditions   | for which parameters, and where, a failing hypothesis does hold |
| deciding     | the order of all this                                           |
| report       | the answers; `wording` and `plot` show them                     |
"""

"""Results as mathematics: LaTeX transcripts, and display in a notebook.

    Result -> narration -> blocks -> typesetting -> document -> pdf

| Stage                     | Modules                                                                |
| what is said              | statement, identities, working, signs, grounds, dynamics, findings     |
| neater forms of a formula | gathering, fluxes, coefficients, folding; `context` has them confirmed |
| how it is set             | tidying, notation, names, text, boxes                                  |
"""

class Validator:
    def __init__(self, *a):
        pass

    def check(self, *a, **k):
        pass


def refuse_equilibrium_values(theorem):
    pass

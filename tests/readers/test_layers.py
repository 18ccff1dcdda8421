from tests.test_layout import modules

# From the top down. The modules that are not named lie under all of these.
LAYERS = [
    {"", "dispatch"},
    {"detection"},
    {"markdown"},
    {"tables", "data"},
    {"entries"},
    {"code", "latex"},
]


def part(module):
    return module.removeprefix("exactframes.readers").removeprefix(".").partition(".")[0]


def depth(name):
    return next((place for place, layer in enumerate(LAYERS) if name in layer), len(LAYERS))


def test_the_folders_import_one_way_and_never_sideways():
    edges = {
        (part(module), part(other))
        for module, others in modules().items()
        for other in others
        if module.startswith("exactframes.readers") and other.startswith("exactframes.readers.")
    }
    assert ("tables", "code") in edges
    folders = {"tables", "data", "code", "latex"}
    assert [(a, b) for a, b in edges if depth(b) < depth(a)] == []
    assert [(a, b) for a, b in edges if a != b and a in folders and depth(a) == depth(b)] == []

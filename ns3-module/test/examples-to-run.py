"""The examples that test.py runs: each with whether to run it, and whether under valgrind too."""

cpp_examples = [
    ("netcod-butterfly", "True", "True"),
    ("netcod-grid-failure", "True", "False"),
    ("netcod-mixed", "True", "True"),
    ("netcod-own-policy", "True", "True"),
    ("netcod-send-file", "True", "True"),
]

python_examples = []

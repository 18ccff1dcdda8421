import sys

from benchmarks.lemmas.writing import main

sys.exit(main(sys.argv[1:]))

import sys

try:
    from proofs_checks.command import main
except ModuleNotFoundError as error:
    print(f"proofs_checks needs {error.name}: run pip install 'exactfsclp[testing]'", file=sys.stderr)
    sys.exit(2)

sys.exit(main())

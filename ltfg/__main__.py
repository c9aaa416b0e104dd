"""Where the `ltfg` command starts. Nothing of ours is imported until Ctrl-C can be caught."""

import sys


def main() -> None:
    try:
        from ltfg.apps import commands

        commands.main()
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()

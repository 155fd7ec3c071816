"""The `labsys` command. `python manage.py` ends up here too."""

import gc
import io
import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from samples import invocation

COMMANDS = {
    "start": "Serve the laboratory. Try: start --demo",
    "calc": "Results and flags for a sheet or an AGS4 file, storing nothing",
    "solve": "Work out phase relations from whatever is known",
    "import": "Bring a sheet or an AGS4 file into a project",
    "export": "Write a project as .pdf, .xlsx, .csv or .ags",
    "user": "Add a person, reset a password or make an API token",
    "backup": "Write everything to one file",
    "restore": "Load a backup",
    "verify": "Check stored results, approvals and reports against their sources",
    "test": "Run the test suite (in a checkout)",
}
# These skip Django's set-up, so they start quickly and cannot reach the data.
STANDALONE = {"calc", "solve"}
# Django's own, for developers and for `check --deploy`.
DJANGO_COMMANDS = {"check", "makemigrations", "showmigrations", "shell", "spectacular"}
DJANGO_OPTIONS = {
    "--force-color",
    "--no-color",
    "--pythonpath",
    "--settings",
    "--skip-checks",
    "--traceback",
    "--verbosity",
    "--version",
}


def usage() -> str:
    lines = [f"  {name:<8} {purpose}" for name, purpose in COMMANDS.items()]
    call = invocation.command("COMMAND")
    return "\n".join([f"Usage: {call}", "", *lines, "", f"{call} --help gives its options."])


def with_example(purpose: str, arguments: str) -> str:
    return f"{purpose} Example: {invocation.command(arguments)}"


def run_tests(arguments: list[str]) -> int:
    checkout = Path(__file__).resolve().parent.parent
    if not (checkout / "tests" / "settings.py").is_file() or not find_spec("pytest"):
        print("The tests run in a checkout of labsys, with: python manage.py test", file=sys.stderr)
        return 1
    status = subprocess.call([sys.executable, "-m", "pytest", "-n", "auto", *arguments], cwd=checkout)
    return {0: 0, 4: 2}.get(status, 1)  # 4 is pytest's wrong call


def run_command(name: str, arguments: list[str]) -> int:
    import django
    from django.conf import settings
    from django.core import management
    from django.core.exceptions import ImproperlyConfigured

    from labsys import environment

    os.environ["DJANGO_SETTINGS_MODULE"] = "labsys.settings"
    if name == "start" and "--demo" in arguments:
        environment.enter_demo()
    try:
        if name in STANDALONE:
            gc.disable()  # they are brief, and would spend a tenth of their time looking for cycles
            settings.configure()
            command = management.load_command_class("labsys", name)
        else:
            if "postgresql" in settings.DATABASES["default"]["ENGINE"] and not find_spec("psycopg"):
                install = f'{sys.executable} -m pip install "psycopg[binary]"'
                raise ImproperlyConfigured(f"PostgreSQL needs its driver: {install}")
            django.setup()
            command = management.load_command_class(management.get_commands()[name], name)
    except ImproperlyConfigured as error:
        print(error, file=sys.stderr)
        return 1
    # Django gives every command these, and they would bury its own options.
    command.suppressed_base_arguments = set() if name in DJANGO_COMMANDS else DJANGO_OPTIONS
    command.run_from_argv([invocation.program(), name, *arguments])
    if name in STANDALONE:
        gc.freeze()  # or Python would look for cycles once more as it exits
    return 0


def run(arguments: list[str]) -> int:
    name, rest = (arguments[0], arguments[1:]) if arguments else ("", [])
    if name == "help" and rest:
        return run([rest[0], "--help"])
    if name in ("", "help", "-h", "--help"):
        print(usage(), file=sys.stdout if name else sys.stderr)
        return 0 if name else 2
    if name == "--version":
        from labsys import VERSION

        print(f"labsys {VERSION}")
        return 0
    if name == "test":
        return run_tests(rest)
    if name in COMMANDS or name in DJANGO_COMMANDS:
        return run_command(name, rest)
    print(f"labsys has no command {name!r}.\n\n{usage()}", file=sys.stderr)
    return 2


def main() -> None:
    invocation.pass_on()
    for stream in (sys.stdout, sys.stderr):
        # Redirected output on Windows is otherwise in a code page that has no γ.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        status = run(sys.argv[1:])
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = 130
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python's last flush must not complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 141
    sys.exit(status)

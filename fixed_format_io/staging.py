"""Writing files so that nothing is lost: under a temporary name, renamed when all are whole."""

import contextlib
import errno
import os
import shutil
import signal
import stat
import tempfile
from collections.abc import Iterator
from pathlib import Path

from fixed_format_io.errors import InputError


class Staging:
    """Output files that appear together on `commit`, or not at all."""

    def __init__(self) -> None:
        self.files: dict[Path, Path] = {}  # target, as named -> temporary file
        self._real: dict[Path, str] = {}  # target -> where it is, through any links
        self._taken: set[str] = set()
        self._devices: set[Path] = set()
        self._folders: dict[Path, str] = {}
        self._made: list[Path] = []
        self._tag = os.urandom(4).hex()

    def add(self, target: Path) -> Path:
        """A temporary path, with the same extension, at which to write `target`."""
        real = self._locate(target)
        if real in self._taken:
            raise InputError(f"{target} is named for two outputs; give each its own name")
        folder = real.rpartition(os.sep)[0] or os.sep
        try:
            mode = target.stat().st_mode
        except FileNotFoundError:
            mode = None
        if mode is not None:
            if stat.S_ISDIR(mode):
                raise InputError(f"{target} is a folder; name a file to write")
            if not os.access(target, os.W_OK):
                raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(target))
            if not stat.S_ISREG(mode):  # a device or pipe must be written to, not replaced
                self._devices.add(target)
                folder = tempfile.gettempdir()
        temporary = Path(folder, f".part-{self._tag}-{len(self.files)}{target.suffix}")
        self._taken.add(real)
        self._real[target] = real
        self.files[target] = temporary
        # Created now, so that a read-only folder is met before any work is done.
        os.close(os.open(temporary, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666))
        if mode is not None and target not in self._devices:
            temporary.chmod(stat.S_IMODE(mode))
        return temporary

    def _locate(self, target: Path) -> str:
        """The real path of a target, whose folder is made if need be."""
        parent = target.parent
        if parent not in self._folders:
            for folder in reversed([path for path in (parent, *parent.parents) if not path.exists()]):
                folder.mkdir(exist_ok=True)
                self._made.append(folder)
            self._folders[parent] = os.path.realpath(parent)
        if target.is_symlink():
            return os.path.realpath(target)
        return f"{self._folders[parent].rstrip(os.sep)}{os.sep}{target.name}"

    def explain(self, error: OSError) -> OSError:
        """The error, naming the user's file instead of its temporary one."""
        for target, temporary in self.files.items():
            if str(error.filename) == str(temporary):
                return OSError(error.errno, error.strerror, str(target))
        return error

    def commit(self) -> None:
        for target in self._devices:
            with self.files[target].open("rb") as source, target.open("wb") as device:
                shutil.copyfileobj(source, device)
            self.files.pop(target).unlink()
        with _uninterrupted():
            for target, temporary in self.files.items():
                temporary.replace(self._real[target])
            self.files.clear()
            self._made.clear()

    def discard(self) -> None:
        """Remove whatever was not committed, and the folders made for it."""
        with _uninterrupted():
            for temporary in self.files.values():
                with contextlib.suppress(OSError):
                    temporary.unlink()
            for folder in reversed(self._made):
                with contextlib.suppress(OSError):
                    folder.rmdir()


@contextlib.contextmanager
def staged() -> Iterator[Staging]:
    """A Staging that is committed when the block ends well, and discarded otherwise."""
    staging = Staging()
    try:
        yield staging
        staging.commit()
    except OSError as error:
        raise staging.explain(error) from None
    finally:
        staging.discard()


@contextlib.contextmanager
def replacing(target: str | os.PathLike[str]) -> Iterator[Path]:
    """A temporary path that becomes `target` when the block ends well."""
    with staged() as staging:
        yield staging.add(Path(target))


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C back, so that a set of files is never left half old and half new."""
    held: list[int] = []
    try:
        before = {
            number: signal.signal(number, lambda caught, _: held.append(caught))
            for number in (signal.SIGINT, signal.SIGTERM)
        }
    except ValueError:  # not the main thread, which alone is interrupted
        before = {}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        if held:
            signal.raise_signal(held[0])

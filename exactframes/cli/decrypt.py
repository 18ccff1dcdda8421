"""`exactframes decrypt`."""

from exactframes import files
from exactframes.cli.cipher_options import CiphertextFile, KeyFile, check_paths
from exactframes.cli.common import STUDY_ONLY, Force, Output, progress, warn


def command(source: CiphertextFile, key: KeyFile, output: Output, force: Force = False) -> None:
    """Decrypt a file. The cipher is for study: it is linear and broken, and protects nothing."""
    from exactframes import cipher

    check_paths(key, source, output)
    with progress("decrypting", files.size_of(source)) as advance:
        cipher.decrypt_file(cipher.load_key(key), source, output, force=force, progress=advance)
    warn(STUDY_ONLY)

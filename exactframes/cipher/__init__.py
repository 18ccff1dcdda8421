"""The frame cipher of Harkins, Weber and Westmeyer, in exact arithmetic.

It is for study: it is linear and broken, and protects nothing. `exactframes.attacks` breaks it.
"""

from exactframes.cipher.ciphertexts import Ciphertext, open_ciphertext
from exactframes.cipher.keyfile import load_key, save_key
from exactframes.cipher.keys import Key, frame_key, generate_key, make_key
from exactframes.cipher.streams import decrypt, decrypt_file, encrypt, encrypt_file
from exactframes.cipher.vectors import decrypt_vector, encrypt_vector

__all__ = [
    "Ciphertext",
    "Key",
    "decrypt",
    "decrypt_file",
    "decrypt_vector",
    "encrypt",
    "encrypt_file",
    "encrypt_vector",
    "frame_key",
    "generate_key",
    "load_key",
    "make_key",
    "open_ciphertext",
    "save_key",
]

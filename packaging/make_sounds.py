"""Write resources/sounds. Each differs in rhythm as well as pitch, to carry over an outboard."""

import math
import struct
import wave
from pathlib import Path

RATE = 22_050
TUNES = {  # (hertz, seconds); 0 Hz is a rest
    "saved": [(1320, 0.09)],
    "recapture": [(990, 0.07), (1320, 0.07), (1980, 0.13)],
    "count_due": [(1568, 0.16), (1175, 0.16), (0, 0.12)] * 4,
    "warning": [(440, 0.2), (0, 0.06), (330, 0.34)],
}


def note(hertz: float, seconds: float) -> bytes:
    """Return one note as 16-bit samples."""
    count = round(RATE * seconds)
    samples = []
    for n in range(count):
        phase = 2 * math.pi * hertz * n / RATE
        fade = min(1, n / 100, (count - n) / 300)  # no click at either end
        # The third harmonic lets a laptop's small speaker carry the low notes.
        samples.append(round(28_000 * fade * (math.sin(phase) + math.sin(3 * phase) / 3)))
    return struct.pack(f"<{count}h", *samples)


if __name__ == "__main__":
    for name, tune in TUNES.items():
        path = Path(__file__).parents[1] / "resources" / "sounds" / f"{name}.wav"
        with wave.open(str(path), "wb") as file:
            file.setnchannels(1)
            file.setsampwidth(2)
            file.setframerate(RATE)
            file.writeframes(b"".join(note(hertz, seconds) for hertz, seconds in tune))

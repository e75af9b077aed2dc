"""Copies one line of a chip to another: with_gpiozero.py DEVICE FROM TO."""

import signal
import sys

import gpiozero
from gpiozero.pins.lgpio import LGPIOFactory


class GuestFactory(LGPIOFactory):
    """The guest has no board revision for gpiozero to read, so this gives a Pi 4's."""

    def _get_revision(self) -> int:
        return 0xC03111


def main(device: str, source: int, target: int) -> None:
    if device != "/dev/gpiochip0":
        sys.exit("gpiozero takes only the first chip")
    factory = GuestFactory()
    pedal = gpiozero.DigitalInputDevice(source, pull_up=False, pin_factory=factory)
    relay = gpiozero.DigitalOutputDevice(target, pin_factory=factory)
    pedal.when_activated = relay.on
    pedal.when_deactivated = relay.off
    print("ready", flush=True)
    signal.pause()


main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))

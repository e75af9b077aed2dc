"""Copies one line of a chip to another: with_gpiod.py DEVICE FROM TO."""

import sys

import gpiod
from gpiod.line import Direction, Edge, Value


def main(device: str, source: int, target: int) -> None:
    config = {
        source: gpiod.LineSettings(edge_detection=Edge.BOTH),
        target: gpiod.LineSettings(direction=Direction.OUTPUT),
    }
    with gpiod.request_lines(device, config=config) as lines:
        print("ready", flush=True)
        while True:
            for event in lines.read_edge_events():
                rose = event.event_type == event.Type.RISING_EDGE
                lines.set_value(target, Value.ACTIVE if rose else Value.INACTIVE)


main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))

# A fault can leave a train standing at a signal, and drivers do not look out for other trains.
# So `remove` lifts off any train that is left, before the last two are sent.
version: 1
name: the fail-safe station
rig: ../../fail-safe/station.yaml
assume_empty: false
steps:
  - set: {input: enable, to: true}
  - press: key_west
  - press: key_t1
  - press: key_t2
  - press: key_east
  - set: {input: enable, to: false}

  # Two trains are sent to one track from both ends, and the guard holds both.
  - run: {train: goods, speed: 60km/h, heading: east}
  - run: {train: railcar, speed: 60km/h, heading: west}
  - wait: trains
  - expect: west_in.brake and east_in.brake

  # The westbound train is turned into the loop. They pass each other, and sweep the sections.
  - set: {input: lever2, to: true}
  - wait: 40s
  - wait: trains
  - expect: track1.axles == 6 and track2.axles == 4
  - set: {input: lever2, to: false}
  - set: {input: lever1, to: true}
  - wait: 40s
  - wait: trains
  - expect: east.forward == 6 and west.backward == 4 and track1.clear and track2.clear
  - remove: goods
  - remove: railcar

  # A lever is moved when a train is too near to stop. The points wait until it has passed.
  - set: {input: lever1, to: false}
  - expect: {that: home_west, within: 40s}
  - run: {train: railcar, speed: 60km/h, from: 400m, stops: [{at: 1150m, for: 2min}]}
  - wait: 22s
  - set: {input: lever1, to: true}
  - expect: {that: p1_normal, for: 29s}

  # That train stands on t1, and a slow one is held outside until it has left.
  - run: {train: goods, speed: 30km/h, from: 280m}
  - expect: {that: west.forward == 10, for: 90s}
  - wait: trains
  - set: {input: lever1, to: false}
  - wait: 40s
  - wait: trains
  - expect: east.forward == 16 and west_throat.clear and track1.clear and east_throat.clear

# shellcheck shell=bash
# The emulated hardware of rig.yaml, worked from the far side: a gpio-sim chip and a USB adapter.

make_chip() {
  local config=/sys/kernel/config/gpio-sim/header
  mkdir -p $config/bank
  echo 28 >$config/bank/num_lines
  echo pinctrl-rp1 >$config/bank/label
  echo 1 >$config/live
  chip=$(<$config/bank/chip_name)
  lines=/sys/devices/platform/$(<$config/dev_name)/$chip
}

# pull up|down LINE…
pull() {
  local line
  for line in "${@:2}"; do echo "pull-$1" >"$lines/sim_gpio$line/pull"; done
}

# A line that nothing drives follows its pull both ways.
no_line_is_driven() {
  pull up {0..27} && ! grep -q 0 "$lines"/sim_gpio*/value &&
    pull down {0..27} && ! grep -q 1 "$lines"/sim_gpio*/value
}

# gpio-sim gives a released line back to its pull. Pulled like this, the relays stay energised when
# their process dies, as on a Pi, and only a program that drives them can make them safe.
# Each claim of an output sets its pull to the safe level, and so undoes this.
pull_relays_energised() {
  pull down 5
  pull up 6
}

# Sets $relays. It starts no process, so it is quick enough to catch a short pulse.
read_relays() {
  local low high
  read -r low <"$lines/sim_gpio5/value"
  read -r high <"$lines/sim_gpio6/value"
  case $low$high in
    01) relays=energised ;;
    10) relays=safe ;;
    *) relays=mixed ;;
  esac
}

relays_are() {
  read_relays
  [[ $relays == "$1" ]]
}

# To udev and the daemon, an adapter that is not authorised is one that is not there.
plug_board() {
  echo "$1" >/sys/bus/usb/devices/1-1/authorized
}

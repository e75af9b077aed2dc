// The controls that stand in for the world: the simulator's, or on real pins just the soft keys.

import { actionButton } from './commands.js';
import { field, html, menu, names, offer, pane } from './dom.js';
import { faultsGroup } from './faults.js';

/** @import {Layout, Rig, View} from './types.js' */

/** @param {string} title @param {Node[]} controls */
function group(title, ...controls) {
  return html(
    'fieldset',
    {},
    html('legend', {}, title),
    html('div', { class: 'row' }, ...controls),
  );
}

/** @param {Layout} layout */
function trainGroup(layout) {
  const types = names(layout.trains).sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  const [type, track, heading] = [menu(types), menu(names(layout.tracks)), menu(['east', 'west'])];
  const speed = html('input', { type: 'number', min: 1, step: 'any', value: 50 });
  const run = () => ({
    run: {
      train: type.value,
      speed: `${speed.value}km/h`,
      track: track.value,
      heading: heading.value,
    },
  });
  return group(
    'Train',
    field('Type', type),
    field('Track', track),
    field('Heading', heading),
    field('Speed, km/h', speed),
    actionButton('Send train', run, 'primary'),
  );
}

/** @param {string} title @param {string[]} inputs */
function inputGroup(title, inputs) {
  const input = menu(inputs);
  return group(
    title,
    field('Input', input),
    actionButton('Press', () => ({ press: input.value })),
    actionButton('Set on', () => ({ set: { input: input.value, to: true } })),
    actionButton('Set off', () => ({ set: { input: input.value, to: false } })),
  );
}

/** @returns {View} */
function runningGroup() {
  const train = menu([]);
  const axle = html('input', { type: 'number', min: 1, value: 4 });
  const element = group(
    'Trains on the layout',
    field('Running train', train),
    field('Behind axle', axle),
    actionButton('Part train', () => ({
      part: { train: train.value, behind_axle: Number(axle.value) },
    })),
    actionButton('Couple train', () => ({ couple: { train: train.value } })),
    actionButton('Remove train', () => ({ remove: train.value })),
  );
  let offered = '';
  return {
    element,
    paint({ frame }) {
      if (!frame?.railway) return;
      const running = [...new Set(frame.railway.trains.map((each) => each.train))].sort();
      if (running.join() !== offered) offer(train, running);
      offered = running.join();
    },
  };
}

/** @param {string[]} vehicles */
function rakeGroup(vehicles) {
  const vehicle = menu(vehicles);
  return group(
    'Couplings',
    field('Ahead of vehicle', vehicle),
    actionButton('Part', () => ({ part: vehicle.value })),
    actionButton('Couple', () => ({ couple: vehicle.value })),
  );
}

/** @param {string[]} all */
function pointsGroup(all) {
  const points = menu(all);
  return group(
    'Blades',
    field('Points', points),
    actionButton('Tamper', () => ({ tamper: points.value })),
  );
}

/** @param {Rig} rig @returns {View} */
function simulatorDesk(rig) {
  const { layout } = rig;
  const element = pane('desk', 'Simulator');
  const faults = faultsGroup(rig);
  const running = runningGroup();
  // Keys come before pedals, since they are what a person presses.
  const inputs = [...rig.inputs].sort((a, b) => Number(a.pedal) - Number(b.pedal));
  const more = html('details', {}, html('summary', {}, 'Part, couple, tamper, remove'));
  if (layout?.tracks.length) {
    element.append(trainGroup(layout));
    more.append(running.element);
  }
  if (inputs.length > 0) element.append(inputGroup('Inputs', names(inputs)));
  element.append(faults.element);
  if (layout?.vehicles.length) more.append(rakeGroup(layout.vehicles));
  if (layout?.points.length) more.append(pointsGroup(names(layout.points)));
  if (layout) element.append(more);
  return { element, paint: (bench) => [faults, running].forEach((view) => view.paint(bench)) };
}

/** @param {Rig} rig @returns {View | null} */
export function deskView(rig) {
  if (rig.simulated) return simulatorDesk(rig);
  const keys = rig.inputs.filter((input) => input.line === null && !input.pedal);
  if (keys.length === 0) return null;
  const element = pane('desk', 'Soft keys');
  element.append(inputGroup('Soft key', names(keys)));
  return { element, paint() {} };
}

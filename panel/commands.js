// Sends commands, and keeps every button that sends one in step with whether it may.

import { askForToken, showRefusal, withdrawQuestion } from './dialogs.js';
import { byId, html, setAttributes, setShown, setText } from './dom.js';

/** @import {Rig} from './types.js' */

const TOKEN_KEY = 'treadle-token';
const ANSWER_PATIENCE_MS = 10_000;

/** @type {Rig['commands']} */
let access = 'open';
let isLinked = false;

const accessText = html('p');
const tokenButton = html('button', { type: 'button' }, 'Enter token');
tokenButton.addEventListener('click', () => obtainToken());
byId('access-banner').append(accessText, tokenButton);

/** @param {Rig['commands']} mode */
export function setAccess(mode) {
  access = mode;
  showAccess();
}

/** @param {boolean} linked */
export function setLinked(linked) {
  if (linked === isLinked) return;
  isLinked = linked;
  // The question was about a state that can no longer be seen.
  if (!linked) withdrawQuestion();
  showAccess();
}

/** Nobody should work a bench blind, but stopping it is always worth a try. @param {Element} button */
function isUsable(button) {
  return access !== 'off' && (isLinked || button.classList.contains('emergency'));
}

/** Unlike `disabled`, this leaves a button its focus. @param {Element} button */
function markUsable(button) {
  setAttributes(button, { 'aria-disabled': String(!isUsable(button)) });
}

function showAccess() {
  const lacksToken = access === 'token' && !sessionStorage.getItem(TOKEN_KEY);
  setText(
    accessText,
    access === 'off'
      ? 'Commands are off: the daemon listens on a network and has no token. Start it with --token-file.'
      : 'Commands need the daemon’s token. So does the emergency stop.',
  );
  setShown(tokenButton, lacksToken);
  setShown(byId('access-banner'), lacksToken || access === 'off');
  document.querySelectorAll('.command').forEach(markUsable);
}

async function obtainToken(why = 'It is kept until this tab is closed.') {
  const token = await askForToken(why);
  if (token) sessionStorage.setItem(TOKEN_KEY, token);
  showAccess();
  return token !== null;
}

/** @param {string} route @param {object} body */
function post(route, body) {
  const headers = new Headers({ 'Content-Type': 'application/json' });
  if (access === 'token')
    headers.set('Authorization', `Bearer ${sessionStorage.getItem(TOKEN_KEY)}`);
  const signal = AbortSignal.timeout(ANSWER_PATIENCE_MS);
  return fetch(`api/v1/${route}`, { method: 'POST', headers, body: JSON.stringify(body), signal });
}

/** @param {string} what Names the request in a refusal. @param {string} route @param {object} body */
export async function send(what, route, body) {
  showRefusal('');
  const notSent = `${what} was not sent: it needs the token.`;
  if (access === 'token' && !sessionStorage.getItem(TOKEN_KEY) && !(await obtainToken())) {
    return showRefusal(notSent);
  }
  try {
    let response = await post(route, body);
    while (response.status === 401) {
      sessionStorage.removeItem(TOKEN_KEY);
      if (!(await obtainToken('The daemon did not accept that token.')))
        return showRefusal(notSent);
      response = await post(route, body);
    }
    const answer = await response.json().catch(() => ({}));
    if (response.ok) return;
    showRefusal(`${what} was refused: ${answer.error ?? `status ${response.status}`}`);
  } catch {
    showRefusal(`${what} got no answer. It may or may not take effect.`);
  }
}

/** @param {string} label @param {() => unknown} onPress */
export function sendButton(label, onPress, className = '') {
  const button = html('button', { type: 'button', class: `command ${className}` }, label);
  markUsable(button);
  button.addEventListener('click', () => isUsable(button) && onPress());
  return button;
}

/** @param {string} label @param {string} command @param {string} [target] */
export function commandButton(label, command, target, className = '') {
  const what = target ? `${label} ${target}` : label;
  const button = sendButton(label, () => send(what, 'commands', { command, target }), className);
  button.setAttribute('aria-label', what);
  return button;
}

/** @param {string} label @param {() => object} action Read from the form at the press. */
export function actionButton(label, action, className = '') {
  return sendButton(label, () => send(label, 'actions', action()), className);
}

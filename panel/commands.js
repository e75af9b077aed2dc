// Sends commands, and keeps every button that sends one in step with whether it may.

import { askForToken, showRefusal, withdrawQuestion } from './dialogs.js';
import { byId, html, setAttributes, setShown, setText } from './dom.js';

/** @import {Rig} from './types.js' */

const TOKEN_KEY = 'treadle-token';
const WRONG_TOKEN = 'The daemon did not accept that token.';
const ANSWER_PATIENCE_MS = 10_000;

/** @type {Rig['commands']} */
let access = 'open';
let isLinked = false;
/** Why a command from this page would be refused, whatever its token. */
let obstacle = '';

const accessText = html('p');
const tokenButton = html('button', { type: 'button' }, 'Enter token');
tokenButton.addEventListener('click', async () => {
  let why;
  while (await obtainToken(why)) {
    // Without a link it is checked at the next connection.
    await checkAccess(access).catch(() => {});
    if (sessionStorage.getItem(TOKEN_KEY)) return;
    why = WRONG_TOKEN;
  }
});
byId('access-banner').append(accessText, tokenButton);

/**
 * Sends what a command would send, so that a refusal shows now and not in an emergency.
 * @param {Rig['commands']} mode
 */
export async function checkAccess(mode) {
  access = mode;
  const response = await post('access', {});
  if (response.status >= 500) throw new Error(`status ${response.status}`);
  const answer = response.ok
    ? await response.json()
    : { reason: `a proxy answers with status ${response.status}; let it pass POST requests` };
  if (answer.status === 401) sessionStorage.removeItem(TOKEN_KEY);
  obstacle = answer.allowed || answer.status === 401 ? '' : answer.reason;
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
  return access !== 'off' && ((isLinked && !obstacle) || button.classList.contains('emergency'));
}

/** Unlike `disabled`, this leaves a button its focus. @param {Element} button */
function markUsable(button) {
  setAttributes(button, { 'aria-disabled': String(!isUsable(button)) });
}

function showAccess() {
  const lacksToken = access === 'token' && !sessionStorage.getItem(TOKEN_KEY);
  setText(
    accessText,
    obstacle
      ? `This page cannot send commands, not even the emergency stop: ${obstacle}`
      : 'Commands need the daemon’s token. So does the emergency stop.',
  );
  setShown(tokenButton, lacksToken && !obstacle);
  setAttributes(byId('access-banner'), { 'data-tone': obstacle ? 'danger' : 'idle' });
  setShown(byId('access-banner'), lacksToken || obstacle !== '');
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
  const token = sessionStorage.getItem(TOKEN_KEY);
  if (access === 'token' && token) headers.set('Authorization', `Bearer ${token}`);
  const signal = AbortSignal.timeout(ANSWER_PATIENCE_MS);
  const request = { method: 'POST', headers, body: JSON.stringify(body), signal };
  // It goes ahead of the requests for news that other tabs have queued.
  return fetch(`api/v1/${route}`, { ...request, priority: 'high' });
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
      if (!(await obtainToken(WRONG_TOKEN))) return showRefusal(notSent);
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

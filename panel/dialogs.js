// The two questions that the panel asks, and the notice of a refusal.

import { byId, setShown, setText } from './dom.js';

const confirmation = /** @type {HTMLDialogElement} */ (byId('confirm'));
const tokenDialog = /** @type {HTMLDialogElement} */ (byId('token'));
const tokenField = /** @type {HTMLInputElement} */ (byId('token-field'));

/** @param {HTMLDialogElement} dialog @returns {Promise<boolean>} */
function ask(dialog) {
  // Escape closes a dialog without a value, which would leave the last answer standing.
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => resolve(dialog.returnValue === 'yes'), { once: true });
  });
}

/** @param {string} question @param {string} consequence @param {string} yes */
export function askFirst(question, consequence, yes) {
  setText(byId('confirm-title'), question);
  setText(byId('confirm-text'), consequence);
  setText(byId('confirm-yes'), yes);
  return ask(confirmation);
}

export function withdrawQuestion() {
  confirmation.close();
}

/** @param {string} why */
export async function askForToken(why) {
  setText(byId('token-text'), why);
  const token = (await ask(tokenDialog)) ? tokenField.value.trim() : null;
  tokenField.value = '';
  return token;
}

/** @param {string} text Empty to hide the notice. */
export function showRefusal(text) {
  setText(byId('refusal-text'), text);
  setShown(byId('refusal'), text !== '');
}

byId('refusal-dismiss').addEventListener('click', () => showRefusal(''));

// The API's JSON, as far as the panel reads it, and the shapes that the panel's modules share.

/**
 * @typedef {{name: string}} Named
 * @typedef {'east' | 'west'} Heading
 * @typedef {{name: string, from: number, to: number}} Span
 * @typedef {'normal' | 'reverse'} Lie
 * @typedef {{track: string, from: number, to: number}} Stretch
 * @typedef {Named & Stretch} Placed
 * @typedef {{track: string, at: number}} Place
 * @typedef {Named & Place & {branch: string, branch_end: Heading, facing: Heading}} Turnout
 * @typedef {{sections: string[], points: Record<string, Lie>}} Claim
 * @typedef {Named & Claim & {from: string, to: string, overlap: Claim}} Route
 * @typedef {{name: string, contacts: string[]}} Approach
 * @typedef {{name: string, warning_time: number, approaches: Approach[]}} Crossing
 * @typedef {{name: string, tone: number, tolerance: number}} Receiver
 */

/**
 * All that is needed for a block's card.
 * @typedef {object} Block
 * @property {string} name
 * @property {string} kind
 * @property {{signal: string, word: string, tone: Tone}[]} states
 * @property {{word: string, tone: Tone}} otherwise
 * @property {{command: string, label: string, confirm: string | null}[]} commands
 */

/**
 * @typedef {object} Layout
 * @property {Span[]} tracks
 * @property {string[][]} joins Pairs of ends, such as `main.west`.
 * @property {string[]} buffers
 * @property {{name: string, places: Place[]}[]} diamonds
 * @property {(Placed & {circuit: boolean})[]} sections A section may have several stretches.
 * @property {Placed[]} heads
 * @property {Placed[]} pedals
 * @property {(Placed & {guards: string | null})[]} cables
 * @property {Turnout[]} points
 * @property {{name: string, track: string, at: number, heading: Heading}[]} signals
 * @property {(Span & {track: string | null})[]} roads
 * @property {(Span & {track: string | null, normal: Heading})[]} posts
 * @property {string[]} vehicles
 * @property {{name: string, axles: number}[]} trains
 */

/**
 * @typedef {object} Rig
 * @property {string} name
 * @property {boolean} simulated
 * @property {'open' | 'token' | 'off'} commands
 * @property {Named[]} signals
 * @property {{name: string, line: string | null, pedal: boolean}[]} inputs
 * @property {Named[]} outputs
 * @property {Named[]} relays
 * @property {{name: string, pedals: string[]}[]} heads
 * @property {{name: string, commutator: boolean, circuit?: string}[]} sections
 * @property {Route[]} routes
 * @property {Named[]} points
 * @property {Crossing[]} crossings
 * @property {Named[]} tails
 * @property {Receiver[]} receivers
 * @property {Block[]} blocks
 * @property {boolean} board
 * @property {Layout | null} layout
 */

/**
 * @typedef {object} Train
 * @property {string} train
 * @property {'driven' | 'parted' | 'wrecked'} state
 * @property {Heading} heading
 * @property {number} speed In metres a second.
 * @property {[track: string, at: number][]} wheels
 */

/**
 * @typedef {object} Railway
 * @property {Train[]} trains
 * @property {Record<string, Lie | null>} points
 * @property {Record<string, boolean>} coupled
 * @property {Record<string, string>[]} faults
 */

/**
 * @typedef {object} Trial
 * @property {string} name
 * @property {number} step
 * @property {number} steps
 * @property {string} text
 * @property {string | null} prompt
 * @property {boolean} confirm
 */

/**
 * @typedef {{value: number, reason: string | null}} Level
 * @typedef {{time: number | null, text: string}} LogLine
 * @typedef {{in: number, out: number, sun: number, ring: number, brush: number, at_rest: boolean}} Gear
 */

/**
 * An answer of `updates`. It has either all `signals`, or the `changes` since the cursor.
 * @typedef {object} Frame
 * @property {number} time
 * @property {string | null} safe_state
 * @property {boolean} stopped
 * @property {string | null} stop_warning
 * @property {string} run
 * @property {string} cursor
 * @property {number} age In seconds, when the daemon answered.
 * @property {Record<string, number | null>} warning_in
 * @property {Record<string, boolean>} proceed
 * @property {Record<string, boolean>} road_open
 * @property {Record<string, string[]>} holds The sections that each route holds now.
 * @property {Gear | null} commutator
 * @property {Railway | null} railway
 * @property {Trial | null} [trial]
 * @property {Record<string, Level>} [signals]
 * @property {(Level & {time: number, signal: string})[]} [changes]
 * @property {LogLine[]} log
 */

/**
 * A tone has a colour and a shape of its own. Only `clear` is permissive.
 * @typedef {'clear' | 'caution' | 'danger' | 'fault' | 'active' | 'idle' | 'unknown'} Tone
 * @typedef {{word: string, tone: Tone, reason: string}} Reading
 */

/**
 * A part of the page is built once and then painted in place, so that it keeps the focus.
 * @typedef {(bench: import('./bench.js').Bench) => void} Painter
 * @typedef {{element: Element, paint: Painter, receive?: (frame: Frame) => void}} View
 */

export {};

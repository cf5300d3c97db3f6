// The tasks of the thread that groups one chunk of a long backlog while the next is read.
export { groupIntoEvents } from './grouping.js';

// npm runs this before it packs, and when it installs Tallyline from a git URL. It also runs it after every install
// in a checkout, which should stay only that.
import { relative } from 'node:path';
import { makeReady, ROOT } from './checkout.js';

const { npm_command: command, INIT_CWD: calledFrom = ROOT } = process.env;
const installingHere = ['install', 'ci'].includes(command) && !relative(ROOT, calledFrom).startsWith('..');

if (!installingHere) makeReady();

#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { codeOf, explain, InputError } from '../core/errors.js';
import { printable } from '../core/log.js';
import { VERSION } from '../core/package.js';
import { withoutSecrets } from '../core/secrets.js';
import { COMMANDS } from './command-list.js';

const FIRST_STEPS = `
Examples:
  tinbai demo                  the whole flow on a sample newsroom, with no network
  tinbai crawl --site 24h      fetch the latest news
  tinbai search "gia vang"     find it, with or without accents`;

async function main(args: string[]): Promise<void> {
  const program = new Command('tinbai')
    .description('Crawl Vietnamese news into clean CSV, search it and classify it.')
    .version(VERSION)
    .addHelpText('after', FIRST_STEPS)
    .exitOverride();
  const asked = args[0] === 'help' ? args[1] : args[0];
  for (const [name, summary] of Object.entries(COMMANDS)) {
    const command = program.command(name).description(summary);
    // Only the command in use is loaded, which keeps the start quick.
    if (name !== asked) continue;
    const { define } = (await import(`./commands/${name}.js`)) as { define: (command: Command) => void };
    define(command);
  }
  await program.parseAsync(args, { from: 'user' });
}

process.stdout.on('error', (error) => {
  // The reader has had enough, as `head` does.
  if (codeOf(error) === 'EPIPE') process.exit(0);
  process.stderr.write(`error: ${explain(error)}\n`);
  process.exit(1);
});

try {
  await main(process.argv.slice(2));
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    process.stderr.write(`error: ${printable(withoutSecrets(explain(error)))}\n`);
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}

import { Command } from 'commander';

export const doctorCommand: Command = new Command('doctor')
  .description('try Redis and the store as the environment sets them, and say what is wrong')
  .action(async () => {
    const { run } = await import('./run.ts');
    // A request to a server that never answered may still hold the process open.
    process.exit(await run());
  });

import { Command } from 'commander';

export const doctorCommand: Command = new Command('doctor')
  .description('try Redis and the store as the environment sets them, and say what is wrong')
  .option('--verify', 'also read every stored job, and check it against its checksums')
  .action(async ({ verify = false }: { verify?: boolean }) => {
    const { run } = await import('./run.ts');
    // A request to a server that never answered may still hold the process open.
    process.exit(await run(verify));
  });

import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { App } from './app.tsx';
import { cache } from './service/cache.ts';
import { Boundary } from './ui/boundary.tsx';

createRoot(document.getElementById('root') as HTMLElement).render(
  <StrictMode>
    <QueryClientProvider client={cache}>
      <Boundary what="This page">
        <App />
      </Boundary>
    </QueryClientProvider>
  </StrictMode>,
);

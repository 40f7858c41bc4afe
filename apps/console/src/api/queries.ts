import type { Route, RouteInput, RouteReply } from "@clavion/types/internal";
import { statusApi } from "@clavion/types/internal/api/status";
import { walletsApi } from "@clavion/types/internal/api/wallets";
import {
  keepPreviousData,
  MutationCache,
  type Query,
  QueryClient,
  type UseMutationResult,
  type UseQueryResult,
  useMutation,
  useQuery,
} from "@tanstack/react-query";
import { useRole } from "../session/session.js";
import { call } from "./call.js";

export const queryClient: QueryClient = new QueryClient({
  // "always": a daemon on this machine answers even when the browser thinks that it is offline.
  defaultOptions: {
    queries: { networkMode: "always", retry: false, staleTime: 5000 },
    // Nothing is kept of a finished action: it may have held a passphrase or a token.
    mutations: { networkMode: "always", gcTime: 0 },
  },
  mutationCache: new MutationCache({
    onSuccess(): void {
      void queryClient.invalidateQueries({ predicate: (query) => query.queryKey[0] !== walletsApi.balances.path });
    },
  }),
});

interface ReadOptions {
  enabled?: boolean;
  /** Show the last answer while that for a new input loads. */
  keepPrevious?: boolean;
  everyMs?: number;
}

/** The daemon's state as one route gives it, kept fresh by the event stream. */
export function useRead<R extends Route>(
  route: R,
  input: RouteInput<R>,
  { enabled, keepPrevious, everyMs }: ReadOptions = {},
): UseQueryResult<RouteReply<R>> {
  const role = useRole();
  const mayRead = route.roles === "open" || (role !== undefined && route.roles.includes(role));
  return useQuery<RouteReply<R>>({
    queryKey: [route.path, input],
    queryFn: ({ signal }) => call(route, input, signal),
    enabled: mayRead && enabled !== false,
    placeholderData: keepPrevious ? (keepPreviousData as never) : undefined,
    refetchInterval: everyMs,
  });
}

export type Status = RouteReply<typeof statusApi.get>;

export function useStatus(): UseQueryResult<Status> {
  return useRead(statusApi.get, {});
}

export function useAction<Result, Input = void>(
  run: (input: Input) => Promise<Result>,
  onSuccess?: (result: Result, input: Input) => void,
): UseMutationResult<Result, Error, Input> {
  return useMutation({ mutationFn: run, onSuccess });
}

/** Changes the cached reply of a route ahead of the next read. */
export function amend<R extends Route>(
  route: R,
  input: RouteInput<R>,
  change: (reply: RouteReply<R>) => RouteReply<R>,
): void {
  queryClient.setQueryData<RouteReply<R>>([route.path, input], (reply) => reply && change(reply));
}

const QUIET_MS = 250;
const refreshing = new Map<string, { again: boolean }>();

/** Reads again whatever is shown of the routes under `prefix`. A burst of calls costs one read after another. */
export async function refresh(prefix: string): Promise<void> {
  const running = refreshing.get(prefix);
  if (running) {
    running.again = true;
    return;
  }
  const turn = { again: true };
  refreshing.set(prefix, turn);
  const filter = { predicate: (query: Query): boolean => String(query.queryKey[0]).startsWith(prefix) };
  while (turn.again) {
    // A read that is under way may have begun before the change, so it is followed by another.
    turn.again = queryClient.isFetching(filter) > 0;
    await queryClient.invalidateQueries(filter, { cancelRefetch: false });
    await new Promise((resolve) => setTimeout(resolve, QUIET_MS));
  }
  refreshing.delete(prefix);
}

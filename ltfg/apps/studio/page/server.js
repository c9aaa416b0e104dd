// Talking to the studio's server.

export class Refusal extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

export async function ask(route, body) {
  const post = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  let response, content;
  try {
    response = await fetch(`api/${route}`, body === undefined ? {} : post);
    content = await response.json();
  } catch {
    throw new Refusal("the studio does not answer", 0);
  }
  if (!response.ok) throw new Refusal(content.error, response.status);
  return content;
}

// Runs a task after a pause in the calls, and never twice at once, so that fast typing builds no queue.
// The task is given a function that tells whether it has been asked for again since it began.
export function paced(task, pause) {
  let timer, isRunning = false, isWanted = false, calls = 0;
  async function run() {
    isWanted = isRunning;
    if (isRunning) return;
    isRunning = true;
    const call = calls;
    try {
      await task(() => call !== calls);
    } finally {
      isRunning = false;
      if (isWanted) run();
    }
  }
  return () => {
    calls += 1;
    clearTimeout(timer);
    timer = setTimeout(run, pause);
  };
}

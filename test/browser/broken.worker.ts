// A worker file whose author forgot startWorker, and which throws instead.
throw new Error('broken on purpose');

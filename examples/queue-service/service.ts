// Stands in for the service that you already have. It knows nothing of SNMP.
export const service = {
  paused: false,
  jobsDone: 0,
  queues: new Map([
    ["thumbnails", ["cat.png", "dog.png"]],
    ["mail", []],
  ]),
};

setInterval(() => {
  if (!service.paused) service.jobsDone++;
}, 1000);

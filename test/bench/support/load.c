// Keeps a number of UDP requests in flight to a port on loopback, for a set time.
// It is in C because a generator in Node is no quicker than the echo that it would measure.
//
// usage: load PORT IN_FLIGHT MILLISECONDS REQUESTS REPLIES
// Both files hold datagrams, each behind a 16-bit big-endian length. REPLIES gets the last reply to
// each request. Replies are paired with requests by their order. It prints one line of JSON.
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>

enum { MAX_IN_FLIGHT = 64, MAX_REQUESTS = 1 << 16, MAX_BYTES = 1500, MAX_MICROSECONDS = 1 << 21 };

struct datagram {
  size_t length;
  unsigned char bytes[MAX_BYTES];
};

static struct datagram requests[MAX_REQUESTS], replies[MAX_REQUESTS];
static unsigned latencies[MAX_MICROSECONDS];
static double sent_at[MAX_IN_FLIGHT];
static struct mmsghdr batch[MAX_IN_FLIGHT];
static struct iovec parts[MAX_IN_FLIGHT];

static double seconds(clockid_t clock) {
  struct timespec now;
  clock_gettime(clock, &now);
  return now.tv_sec + now.tv_nsec / 1e9;
}

static void fail(const char *what) {
  perror(what);
  exit(1);
}

static int read_requests(const char *path) {
  FILE *file = fopen(path, "rb");
  if (!file) fail(path);
  int count = 0;
  for (unsigned short length; count < MAX_REQUESTS && fread(&length, 2, 1, file); count++) {
    requests[count].length = ntohs(length);
    if (ntohs(length) > MAX_BYTES || !fread(requests[count].bytes, ntohs(length), 1, file)) fail(path);
    replies[count].bytes[MAX_BYTES - 1] = replies[count].bytes[0] = 1; // Page faults belong before the clock starts.
  }
  fclose(file);
  return count;
}

static void write_replies(const char *path, int count) {
  FILE *file = fopen(path, "wb");
  if (!file) fail(path);
  for (int at = 0; at < count && replies[at].length; at++) {
    unsigned short length = htons(replies[at].length);
    fwrite(&length, 2, 1, file);
    fwrite(replies[at].bytes, replies[at].length, 1, file);
  }
  fclose(file);
}

static void set_slot(int slot, void *bytes, size_t length) {
  parts[slot] = (struct iovec){bytes, length};
  batch[slot].msg_hdr = (struct msghdr){.msg_iov = &parts[slot], .msg_iovlen = 1};
}

static int percentile(long total, double share) {
  int microseconds = 0;
  for (long seen = 0; (seen += latencies[microseconds]) < total * share;) microseconds++;
  return microseconds;
}

int main(int argc, char **argv) {
  if (argc != 6 || atoi(argv[2]) > MAX_IN_FLIGHT) return 2;
  const int in_flight = atoi(argv[2]), count = read_requests(argv[4]);
  const struct sockaddr_in peer = {AF_INET, htons(atoi(argv[1])), {htonl(INADDR_LOOPBACK)}, {0}};
  const struct timeval patience = {5, 0};
  const int fd = socket(AF_INET, SOCK_DGRAM, 0);
  setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
  if (connect(fd, (const struct sockaddr *)&peer, sizeof peer)) fail("connect");

  long sent = 0, received = 0;
  size_t shortest = MAX_BYTES;
  const double cpu_start = seconds(CLOCK_PROCESS_CPUTIME_ID), start = seconds(CLOCK_MONOTONIC);
  double now = start;
  do {
    int slots = 0;
    for (; now < start + atoi(argv[3]) / 1e3 && sent - received < in_flight; sent++) {
      set_slot(slots++, requests[sent % count].bytes, requests[sent % count].length);
      sent_at[sent % in_flight] = now;
    }
    if (slots && sendmmsg(fd, batch, slots, 0) != slots) fail("send");

    for (slots = 0; slots < sent - received; slots++) {
      set_slot(slots, replies[(received + slots) % count].bytes, MAX_BYTES);
    }
    if ((slots = recvmmsg(fd, batch, slots, MSG_WAITFORONE, NULL)) < 0) fail("a reply was lost");
    now = seconds(CLOCK_MONOTONIC);
    for (int slot = 0; slot < slots; slot++, received++) {
      const long microseconds = (now - sent_at[received % in_flight]) * 1e6;
      latencies[microseconds < MAX_MICROSECONDS ? microseconds : MAX_MICROSECONDS - 1]++;
      replies[received % count].length = batch[slot].msg_len;
      if (batch[slot].msg_len < shortest) shortest = batch[slot].msg_len;
    }
  } while (received < sent || now < start + atoi(argv[3]) / 1e3);

  printf("{\"rate\":%.1f,\"seconds\":%.4f,\"p50\":%d,\"p99\":%d,\"shortest\":%zu,\"generatorBusy\":%.2f}\n",
         received / (now - start), now - start, percentile(received, 0.5), percentile(received, 0.99),
         shortest, (seconds(CLOCK_PROCESS_CPUTIME_ID) - cpu_start) / (now - start));
  write_replies(argv[5], count);
  return 0;
}

# Build from the root of the checkout: docker build -f examples/kubernetes/Dockerfile -t mibwright-lab:1 .
FROM node:22-slim AS build
WORKDIR /src
COPY . .
RUN npm ci && npm pack --pack-destination /tmp

FROM node:22-slim
COPY --from=build /tmp/mibwright-*.tgz /tmp/
RUN npm install --global /tmp/mibwright-*.tgz
# Recordings and MIB files that the lab names go beside it.
COPY examples/kubernetes/lab.yaml /lab/
USER 1000
ENTRYPOINT ["mibwright"]
CMD ["simulate", "/lab/lab.yaml"]

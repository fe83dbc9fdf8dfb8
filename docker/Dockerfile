# Its context is an unpacked Linux release, which holds a copy of this file. docs/reference/serve.md says how to use it.
FROM debian:13-slim

# For TLS to the broker and to the server that takes notices.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --home-dir /data rcnet \
    && install --directory --owner rcnet --mode 700 /data

COPY rcnet libe_sqlite3.so /usr/local/bin/
USER rcnet
VOLUME /data
EXPOSE 8080 1883

# A published port does not reach the container's loopback. So the page listens everywhere, and needs a token.
ENTRYPOINT ["rcnet", "serve", "--data", "/data", "--http", "0.0.0.0:8080"]

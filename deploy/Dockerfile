# From the repository's root: docker build --file deploy/Dockerfile --tag isleforge .

# Any image with Rust 1.95, a C compiler and glibc 2.34 or later. An older glibc cannot look up host
# names from a static program.
ARG BUILDER=rust:1.95-bookworm

FROM ${BUILDER} AS build
WORKDIR /source
COPY . .
RUN cargo rustc --release --locked --package isleforge --bin isleforge -- \
        -C target-feature=+crt-static -C strip=symbols \
    && install -D target/release/isleforge /image/usr/local/bin/isleforge \
    && install -D -m 644 -t /image/usr/share/doc/isleforge LICENSE-* \
    && mkdir /empty \
    && rm -rf target

FROM scratch
COPY --from=build /image /
# A new volume takes its owner from this folder.
COPY --from=build --chown=65532:65532 /empty /data
USER 65532:65532
WORKDIR /data
# Workers, and the dashboard.
EXPOSE 7411 7412
ENTRYPOINT ["/usr/local/bin/isleforge"]
CMD ["--help"]

# BASE is any Debian 12 image. It builds riata, and gives the image its shared libraries.
ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /source
COPY scripts/common.sh scripts/
RUN ["bash", "-ec", "source scripts/common.sh; install_packages build"]
COPY . .
RUN ["bash", "-ec", "source scripts/common.sh; configure build; compile build riata_command"]
RUN deploy/gather build/riata /image && mkdir /empty

FROM scratch
LABEL org.opencontainers.image.title="riata" \
      org.opencontainers.image.description="A solver for l1-penalised problems"
COPY --from=build /image /
COPY --from=build --chown=65532:65532 /empty /data
USER 65532:65532
# With one thread from the start, OpenBLAS keeps no idle thread for each of the host's cores.
ENV PATH=/usr/bin \
    OPENBLAS_NUM_THREADS=1 \
    RIATA_HOST=0.0.0.0 \
    RIATA_STORE=/data/riata.db
WORKDIR /data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["riata", "health"]
ENTRYPOINT ["riata"]
CMD ["serve"]

# docker compose -f infra/compose.yaml -f infra/compose.dask.yaml up -d --scale dask-worker=4
# The scheduler runs whatever it is sent, so its port is not published.
services:
  dask-scheduler:
    build: &build
      context: ..
      dockerfile: infra/Containerfile
    init: true
    command: dask scheduler --port 8786 --no-dashboard
    restart: unless-stopped

  dask-worker:
    build: *build
    user: ${EKIJO_USER:-1000:1000}
    init: true
    command: dask worker tcp://dask-scheduler:8786 --nthreads 1 --no-dashboard
    volumes:
      - type: bind
        source: ${EKIJO_STUDY:?set EKIJO_STUDY to the absolute path of the study}
        target: /study
    depends_on: [dask-scheduler]
    restart: unless-stopped

  worker:
    environment:
      EKIJO_DASK: tcp://dask-scheduler:8786

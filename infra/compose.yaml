# EKIJO_STUDY=/path/to/study EKIJO_USER=$(id -u):$(id -g) docker compose -f infra/compose.yaml up -d
name: ekijo

x-ekijo: &ekijo
  build:
    context: ..
    dockerfile: infra/Containerfile
  user: ${EKIJO_USER:-1000:1000}
  init: true

x-client: &client
  <<: *ekijo
  hostname: ekijo # part of the deployments' name, which must outlast a container
  environment: &client-environment
    PREFECT_API_URL: http://server:4200/api
    PREFECT_API_AUTH_STRING: # from the shell, if set there
  volumes:
    - type: bind
      source: ${EKIJO_STUDY:?set EKIJO_STUDY to the absolute path of the study}
      target: /study
  depends_on:
    server:
      condition: service_healthy

services:
  server:
    <<: *ekijo
    command: prefect server start --host 0.0.0.0 --port 4200
    environment:
      PREFECT_SERVER_API_AUTH_STRING: # from the shell, if set there
      PREFECT_UI_API_URL: http://127.0.0.1:${EKIJO_PORT:-4200}/api
      PREFECT_SERVER_CORS_ALLOWED_ORIGINS: http://127.0.0.1:${EKIJO_PORT:-4200},http://localhost:${EKIJO_PORT:-4200}
    ports:
      - 127.0.0.1:${EKIJO_PORT:-4200}:4200
    volumes:
      - prefect:/var/lib/ekijo
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:4200/api/health')"]
      interval: 10s
      start_period: 120s
    restart: unless-stopped

  deploy:
    <<: *client
    command: ekijo serve /study --work-pool ekijo

  worker:
    <<: *client
    command: prefect worker start --pool ekijo --type process --limit 1
    environment:
      <<: *client-environment
      EKIJO_ALERT_URLS: ${EKIJO_ALERT_URLS:-}
    restart: unless-stopped

volumes:
  prefect:

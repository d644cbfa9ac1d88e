# riata on PostgreSQL. docs/deployment.md shows how to make the two secrets that this needs.
name: riata

services:
  riata:
    image: riata
    build: ..
    restart: unless-stopped
    depends_on:
      postgres:
        condition: service_healthy
    environment:
      RIATA_STORE: postgresql://riata@postgres/riata
      RIATA_TOKEN_FILE: /run/secrets/tokens
      RIATA_ALLOW_HOSTS: riata
      PGPASSWORD: &password ${POSTGRES_PASSWORD:?put a password for the database in deploy/.env}
    secrets: [tokens]
    ports: ["127.0.0.1:8080:8080"]
    mem_limit: 4g # riata takes its own limits from this
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: riata
      POSTGRES_PASSWORD: *password
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      # By TCP, since the server that sets up a new database answers on the socket alone.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=riata]
      interval: 5s
      start_period: 60s
    security_opt: ["no-new-privileges:true"]

secrets:
  tokens:
    file: secrets/tokens

volumes:
  database:

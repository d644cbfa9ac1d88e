# What both stores share. Apply ../postgresql or ../sqlite.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - service.yaml
configMapGenerator:
  # The daemon's flags, as variables. A change here renames the map, and so replaces the pods.
  - name: riata
    literals:
      - RIATA_TOKEN_FILE=/etc/riata/tokens
      # Requests still come for a few seconds after SIGTERM, until every node has heard of it.
      - RIATA_DRAIN=10s

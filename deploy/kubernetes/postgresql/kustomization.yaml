# Replicas that share a PostgreSQL database. Needs the Secrets riata-tokens and riata-store.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../base
  - autoscaler.yaml
  - disruption-budget.yaml
patches:
  - path: replicas.yaml

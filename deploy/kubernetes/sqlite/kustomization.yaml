# One pod, with its store on a volume. Needs the Secret riata-tokens.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../base
  - claim.yaml
patches:
  - path: one-pod.yaml

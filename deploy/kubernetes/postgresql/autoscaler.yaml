# While jobs wait, every worker is busy, so CPU tells when to add pods.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: riata
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: riata
  minReplicas: 2
  maxReplicas: 6
  metrics:
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: 70
  behavior:
    # The jobs of a pod that goes start again on another, so pods go late and one at a time.
    scaleDown:
      stabilizationWindowSeconds: 600
      policies:
        - type: Pods
          value: 1
          periodSeconds: 120

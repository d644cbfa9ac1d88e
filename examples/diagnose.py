"""Finds the few measurements of a biopsy that tell a malignant tumour from a benign one."""

from pathlib import Path

import pandas as pd
from sklearn.model_selection import train_test_split

from riata.estimators import LassoClassifierCV

biopsies = pd.read_csv(Path(__file__).parent / "data" / "breast_cancer.csv")
malignant = biopsies.pop("malignant")
X, X_new, y, y_new = train_test_split(biopsies, malignant, stratify=malignant, random_state=0)

model = LassoClassifierCV(alphas=30, standardize=True, choose="1se").fit(X, y)

effects = model.coef_[0] * X.std()
print("Log odds of malignancy for one standard deviation more:")
print(effects[effects != 0].sort_values(ascending=False).round(2).to_string())
print(f"Right for {model.score(X_new, y_new):.1%} of {len(y_new)} unseen biopsies")

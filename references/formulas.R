# Recomputes reference/formulas.json with R's own fits, and no code of Proxark's.
# It needs jsonlite, MASS, survival, lme4 and fixest. Run it from the project's root.
suppressMessages({library(splines); library(MASS); library(survival); library(lme4); library(fixest)})

table_of <- function(name) read.csv(file.path("datasets/examples", paste0(name, ".csv")))

figures <- function(fit) {
  mixed <- inherits(fit, "merMod")
  estimates <- if (mixed) fixef(fit) else na.omit(coef(fit))
  covariance <- if (mixed) suppressWarnings(vcov(fit, use.hessian = FALSE)) else vcov(fit)
  if (inherits(fit, "survreg")) estimates <- c(estimates, "Log(scale)" = log(fit$scale))
  errors <- sqrt(diag(as.matrix(covariance)))[names(estimates)]
  found <- list(names = I(names(estimates)), estimates = I(unname(estimates)), errors = I(unname(errors)))
  result <- list()
  if (!inherits(fit, "fixest")) result$logLikelihood <- as.numeric(logLik(fit))
  if (inherits(fit, "glm")) result$aic <- AIC(fit)
  if (inherits(fit, "negbin")) result$theta <- fit$theta
  if (mixed) {
    parts <- as.data.frame(VarCorr(fit))
    parts <- parts[parts$grp != "Residual", ]
    found$deviations <- I(sort(parts$sdcor[is.na(parts$var2)]))
    found$correlations <- I(parts$sdcor[!is.na(parts$var2)])
  }
  if (length(result) > 0) found$result <- result
  found
}

exactly <- glm.control(epsilon = 1e-12)
by_glm <- function(family) function(f, d) glm(f, family, d, control = exactly)
by_cox <- function(...) function(f, d) do.call(coxph, list(f, d, ...))
by_glmer <- function(family) function(f, d) glmer(f, d, family, control = glmerControl("bobyqa", tolPwrss = 1e-12))
by_lmer <- function(reml) function(f, d) lmer(f, d, REML = reml, control = lmerControl("bobyqa"))

# A name, a table, a formula, Proxark's options, and R's fit.
cases <- list(
  list("splines", "policies", "claims ~ ns(age, 4) + region * fuel + offset(log(years))", "--loss poisson", by_glm(poisson)),
  list("b-splines", "policies", "years ~ bs(age, 5) + bs(band, knots = c(4, 8), degree = 2) + scale(claims)", "", by_glm(gaussian)),
  list("nesting", "policies", "years ~ 0 + fuel/region + fuel:sqrt(age)", "--loss gamma", by_glm(Gamma("log"))),
  list("aliased", "policies", "log(years) ~ age + band + I(age - 2 * band) + region:fuel", "", by_glm(gaussian)),
  list("theta", "policies", "claims ~ (region + fuel + band)^2 - region:band + offset(log(years))", "--loss negative-binomial",
       function(f, d) glm.nb(f, d, control = exactly)),
  list("trials", "policies", "cbind(claims, band) ~ age + fuel", "", by_glm(binomial)),
  list("intervals", "patients", "Surv(start, stop, relapsed) ~ age * treated + strata(clinic)", "", by_cox()),
  list("robust-intervals", "patients", "Surv(start, stop, relapsed) ~ age + treated", "--ties breslow --robust",
       function(f, d) do.call(coxph, list(f, d, ties = "breslow", cluster = seq_len(nrow(d))))),
  list("clustered-intervals", "patients", "Surv(start, stop, relapsed) ~ age + treated + cluster(patient)", "", by_cox()),
  list("weibull", "patients", "Surv(stop, relapsed + 1) ~ age + clinic + offset(treated / 2)", "--loss weibull", function(f, d) survreg(f, d)),
  list("robust-weibull", "patients", "Surv(stop, relapsed) ~ age", "--loss weibull --robust", function(f, d) survreg(f, d, robust = TRUE)),
  list("correlated", "reactions", "Reaction ~ Days + (Days | Subject)", "", by_lmer(TRUE)),
  list("independent", "reactions", "Reaction ~ Days + (Days || Subject)", "--ml", by_lmer(FALSE)),
  list("slope-alone", "reactions", "Reaction ~ 1 + (0 + Days | Subject)", "", by_lmer(TRUE)),
  list("crossed", "jobs", "wage ~ tenure + trained + (1 | worker) + (1 + trained | firm) + (1 | year)", "", by_lmer(TRUE)),
  list("nested", "jobs", "wage ~ tenure + (1 | firm/year)", "", by_lmer(TRUE)),
  list("counts", "jobs", "absences ~ trained + tenure + (1 | worker) + (1 | firm)", "--loss poisson", by_glmer(poisson)),
  list("classes", "jobs", "trained ~ tenure + (1 | worker)", "--loss logistic", by_glmer(binomial)),
  list("absorbed", "jobs", "wage ~ tenure + trained | worker + firm + year", "--cluster firm", function(f, d) feols(f, d, cluster = ~firm, fixef.rm = "perfect_fit")),
  list("two-way", "jobs", "wage ~ tenure * trained | worker + firm^year", "--cluster worker,firm",
       function(f, d) feols(f, d, cluster = ~worker + firm, fixef.rm = "perfect_fit")),
  list("absorbed-counts", "jobs", "absences ~ trained + tenure | worker + firm", "--loss poisson --robust",
       function(f, d) fepois(f, d, vcov = "hetero", fixef.rm = "perfect_fit"))
)

lines <- sapply(cases, function(case) {
  head <- list(name = case[[1]], data = case[[2]], formula = case[[3]], options = case[[4]])
  fit <- suppressMessages(case[[5]](as.formula(case[[3]]), table_of(case[[2]])))
  jsonlite::toJSON(c(head, figures(fit)), auto_unbox = TRUE, digits = I(9))
})
writeLines(c("[", paste(lines, collapse = ",\n"), "]"), "driver/src/test/resources/reference/formulas.json")

<?xml version="1.0" encoding="UTF-8"?>
<!-- A transfer allowance with graduated overage. -->
<ESLA Version="1">
  <InformationSection>
    <ContractName>transfer</ContractName>
    <Duration>
      <StartDate>2026-01-01</StartDate>
    </Duration>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="0038" IdCodeType="ZZ">
        <OrganizationName>Dehydrated Water</OrganizationName>
        <Contact Type="MainContact">
          <Name>Web desk</Name>
          <Address>
            <AddressLine>18 Sample Street</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@dehydrated-water.example</EMail>
          <Telephone>555-0138</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
    <Role Name="Server">
      <RolePlayer MemberId="0099" IdCodeType="ZZ">
        <OrganizationName>Imaginary Hosting</OrganizationName>
        <Contact Type="MainContact">
          <Name>Accounts desk</Name>
          <Address>
            <AddressLine>99 Placeholder Park</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@imaginary-hosting.example</EMail>
          <Telephone>555-0199</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
  </RoleSection>
  <ServicesSection>
    <HTTPService Name="web">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18301</Port>
      <Host>transfer.example</Host>
      <Priority>100</Priority>
      <Event Value="Initial">
        <ResourceList/>
      </Event>
      <TransferAllowance Included="1000 GB" Per="1 GB">
        <TransferBand Next="10000 GB" Price="0.085"/>
        <TransferBand Next="40000 GB" Price="0.08"/>
        <TransferBand Price="0.06"/>
      </TransferAllowance>
    </HTTPService>
  </ServicesSection>
  <Price Monthly="20" Currency="EUR"/>
</ESLA>
